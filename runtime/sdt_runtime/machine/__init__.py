"""What all machines share. Nothing here knows of any one of them."""
