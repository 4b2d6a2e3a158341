"""The explorer: the data that it is sent, and the JavaScript that draws them."""
