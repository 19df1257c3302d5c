apiVersion: apps/v1
kind: Deployment
metadata:
  name: pricinggrid-worker
spec:
  # KEDA sets the replicas.
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: pricinggrid
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set PRICINGGRID_PORT to the address of the Service of that name.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: tmp, emptyDir: {} }
      containers:
        - name: worker
          image: pricinggrid
          args: [worker, --workers, "2"]
          envFrom:
            - configMapRef: { name: pricinggrid }
          env:
            - name: PRICINGGRID_BROKER
              valueFrom:
                secretKeyRef: { name: pricinggrid, key: broker }
            - name: PRICINGGRID_DATABASE
              valueFrom:
                secretKeyRef: { name: pricinggrid, key: database }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          ports:
            - { name: http, containerPort: 5080 }
          resources:
            requests: { cpu: "2", memory: 512Mi }
            limits: { memory: 1Gi }
