version: v2
modules:
  - path: protos
    lint:
      use:
        - STANDARD
        - COMMENTS
  # Google's protos, which .ci/lint copies here from their NuGet package, so that buf needs no network.
  - path: artifacts/google-protos
