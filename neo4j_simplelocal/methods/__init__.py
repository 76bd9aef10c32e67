"""The methods. Private: import them from the package itself."""
