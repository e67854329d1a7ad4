"""What the report says, as blocks that know no format."""
