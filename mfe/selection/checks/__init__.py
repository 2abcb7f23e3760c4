"""What a reviewer would ask of a signature. A check takes `Evidence` and yields `Finding`s."""
