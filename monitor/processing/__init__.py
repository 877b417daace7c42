"""One survey, from raw records to separated wavefields and images."""
