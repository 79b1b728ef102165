"""What a viewer sets or reads around the plots."""
