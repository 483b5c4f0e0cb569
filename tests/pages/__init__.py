"""The parts of tests/docs, whose top gives the conventions that pages follow."""
