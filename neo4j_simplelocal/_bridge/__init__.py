"""The procedures' Python side: the solver process that the plugin starts, and the plugin's installer."""
