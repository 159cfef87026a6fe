"""The paper's framework: partition the graph, summarise small components, publish the rest."""
