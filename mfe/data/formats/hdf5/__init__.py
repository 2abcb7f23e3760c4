"""The formats that are stored in HDF5, and BIOM's older form in JSON."""
