"""What a signature predicts. `outcome.py` says what each kind of outcome must give."""
