"""The procedures' Python side: the solver process that the plugin starts. Installed jars know it by this name."""
