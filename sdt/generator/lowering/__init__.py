"""Stage 2: from the written grammar to plain numbered rules, each with the code that it runs."""
