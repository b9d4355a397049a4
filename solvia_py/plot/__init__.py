"""Pictures. `figure` describes them as plain data; only `render` imports matplotlib."""
