"""``python -m nltk_bgi``."""

from nltk_bgi.cli import main

if __name__ == "__main__":
    main()
