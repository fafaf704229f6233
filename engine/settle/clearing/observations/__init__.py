"""What users and banks have said, and the movements of money that this comes to."""
