"""The page's plots without a model, fed from a file or from a socket."""
