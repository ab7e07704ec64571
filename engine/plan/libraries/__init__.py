"""What libraries do in their own way: their weights, and their integer arithmetic."""
