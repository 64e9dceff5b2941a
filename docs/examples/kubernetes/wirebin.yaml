# Set `image` to where your cluster can pull it from, then: kubectl apply -f wirebin.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: wirebin
spec:
  replicas: 2
  selector:
    matchLabels: { app: wirebin }
  template:
    metadata:
      labels: { app: wirebin }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The preStop sleep (10 s) and --shutdown-timeout (35 s), with 5 s to spare.
      terminationGracePeriodSeconds: 50
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: wirebin
          image: wirebin:bun
          env:
            # An echo takes several times its body in memory: keep these well under the limit below.
            - { name: WIREBIN_MAX_BUFFERED, value: 32MiB }
            - { name: WIREBIN_MAX_BODY, value: 8MiB }
            - { name: WIREBIN_MAX_BIN_BYTES, value: 64MiB }
          # From redis.yaml. Without it, each replica has bins of its own.
          envFrom:
            - configMapRef: { name: wirebin-store, optional: true }
          ports:
            - { name: http, containerPort: 8000 }
            - { name: wire, containerPort: 8001 }
          # Serves on while a rollout takes the pod out of the Service's endpoints. The image has no
          # `sleep` command, so this is the native action, which needs Kubernetes 1.30 or later.
          lifecycle:
            preStop:
              sleep: { seconds: 10 }
          # PUT /ready?status=503&for=30s takes one replica out of the Service for that long.
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 5
          livenessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 3
          resources:
            requests: { cpu: 50m, memory: 64Mi }
            limits: { cpu: "1", memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: wirebin
spec:
  selector: { app: wirebin }
  ports:
    - { name: http, port: 80, targetPort: http }
    - { name: wire, port: 8001, targetPort: wire }
