import Stack
