"""What the page shows. Text from files reaches it only as text, never as markup."""
