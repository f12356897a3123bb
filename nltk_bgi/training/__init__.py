"""The trainers, and the EM loop that they share."""
