# Gateways and workers. RabbitMQ, PostgreSQL, KEDA and the Secret named pricinggrid are yours to supply: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - gateway.yaml
  - worker.yaml
  - scaling.yaml
images:
  - name: pricinggrid
    newTag: 0.1.0
configMapGenerator:
  - name: pricinggrid
    literals:
      - PRICINGGRID_HOST=0.0.0.0
      - PRICINGGRID_PORT=5080
      - PRICINGGRID_REQUIRE_AUTH=true
      - PRICINGGRID_LOG_FORMAT=json
