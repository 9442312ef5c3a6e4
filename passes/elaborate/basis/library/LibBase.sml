exception Unimplemented of string
exception Impossible of string
exception NotFound
