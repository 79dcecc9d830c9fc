"""What a module built with `--engine sly` adds to sly. Only that module imports sly itself."""
