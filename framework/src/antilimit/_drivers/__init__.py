"""How input arrives: as one list, drawn term by term, in a stream, or in a batch."""
