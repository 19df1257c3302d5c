apiVersion: apps/v1
kind: Deployment
metadata:
  name: pricinggrid-gateway
spec:
  replicas: 2
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: pricinggrid
      app.kubernetes.io/component: gateway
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
        - name: gateway
          image: pricinggrid
          args: [serve]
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
          # Not /readyz: an outage of the broker or the database would take every gateway out of the Service, and stop quotes too.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # Calls still arrive for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
          ports:
            - { name: http, containerPort: 5080 }
            - { name: grpc, containerPort: 5081 }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 2Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: pricinggrid
spec:
  selector:
    app.kubernetes.io/name: pricinggrid
    app.kubernetes.io/component: gateway
  ports:
    - { name: http, port: 5080, targetPort: http }
    - { name: grpc, port: 5081, targetPort: grpc, appProtocol: kubernetes.io/h2c }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pricinggrid-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: pricinggrid
      app.kubernetes.io/component: gateway
