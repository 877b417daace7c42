"""site.toml as typed, validated models."""
