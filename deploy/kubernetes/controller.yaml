apiVersion: apps/v1
kind: Deployment
metadata:
  name: deepdive-controller
spec:
  replicas: 2
  selector:
    matchLabels: { app: deepdive-controller }
  template:
    metadata:
      labels: { app: deepdive-controller }
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes would set DEEPDIVE_PORT, to describe the service named deepdive.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000 }
      containers:
        - name: controller
          image: deepdive
          args: [controller]
          envFrom:
            - secretRef: { name: deepdive }
          env:
            - { name: DEEPDIVE_HOST, value: 0.0.0.0 }
          ports:
            - { name: http, containerPort: 7350 }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 20
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 3
          resources:
            requests: { cpu: 250m, memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: deepdive
spec:
  selector: { app: deepdive-controller }
  ports:
    - { name: http, port: 7350, targetPort: http }
