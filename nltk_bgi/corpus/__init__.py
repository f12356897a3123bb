"""Files in; sentences and trees out.

The modules here say what words, sentences, trees and a vocabulary are. ``formats/`` has a reader
for each family of file formats, and ``reading/`` chooses and runs those readers.
"""
