"""Pictures of runs. `scenes` say what to show, `drawing` paints it, `widgets` make it move."""
