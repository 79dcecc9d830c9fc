import os
import sys

if __name__ == "__main__":
    # `python -m` puts the working folder first, where a user's token.py would replace Python's.
    if sys.path[0] == os.getcwd():
        sys.path.append(sys.path.pop(0))

    from sdt.cli import main

    main()
