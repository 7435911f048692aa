"""Reports: `figures` sums them, `document` words them, `render` makes their files and `mail` sends them."""
