apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: pricinggrid-worker
spec:
  scaleTargetRef:
    name: pricinggrid-worker
  minReplicaCount: 1
  # Each pod holds database connections, so raise PostgreSQL's max_connections with this.
  maxReplicaCount: 16
  pollingInterval: 10
  triggers:
    # The backlog is counted in the database. The queue holds only a window of each job, and would hide it.
    - type: postgresql
      metadata:
        query: SELECT COUNT(*) FROM chunks
        # About half a minute's work for one pod.
        targetQueryValue: "500"
      authenticationRef:
        name: pricinggrid
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: pricinggrid
spec:
  secretTargetRef:
    - { parameter: connection, name: pricinggrid, key: scaler }
