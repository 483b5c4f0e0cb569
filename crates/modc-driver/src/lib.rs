//! modc's module graph, build cache, scheduling and linking.
