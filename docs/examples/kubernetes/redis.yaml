# Shares bins between the replicas: kubectl apply -f redis.yaml, then restart the wirebin Deployment.
# For bins that outlast this pod, replace the emptyDir with a volume claim.
apiVersion: v1
kind: ConfigMap
metadata:
  name: wirebin-store
data:
  WIREBIN_STORE: redis://wirebin-redis:6379
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: wirebin-redis
spec:
  selector:
    matchLabels: { app: wirebin-redis }
  template:
    metadata:
      labels: { app: wirebin-redis }
    spec:
      securityContext: { runAsNonRoot: true, runAsUser: 999, fsGroup: 999 }
      containers:
        - name: redis
          image: redis:7-alpine
          args: [--appendonly, "yes"]
          readinessProbe:
            tcpSocket: { port: 6379 }
          resources:
            limits: { memory: 512Mi }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - { name: data, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: wirebin-redis
spec:
  selector: { app: wirebin-redis }
  ports:
    - { port: 6379 }
