"""One module per analysis, each with `run(request, structure, results, report)`."""
