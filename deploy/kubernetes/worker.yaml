apiVersion: apps/v1
kind: Deployment
metadata:
  name: deepdive-worker
spec:
  selector:
    matchLabels: { app: deepdive-worker }
  template:
    metadata:
      labels: { app: deepdive-worker }
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes would set DEEPDIVE_PORT, to describe the service named deepdive.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000 }
      # On SIGTERM it finishes the jobs that it has.
      terminationGracePeriodSeconds: 600
      containers:
        - name: worker
          image: deepdive
          args: [worker]
          envFrom:
            - secretRef: { name: deepdive }
          env:
            - { name: DEEPDIVE_NUM_PROCESSES, value: '4' }
            - { name: DEEPDIVE_WORK_FOLDER, value: /tmp/work }
          livenessProbe:
            exec:
              command: [sh, -c, 'find /tmp/work/alive -mmin -5 | grep -q .']
            initialDelaySeconds: 60
            periodSeconds: 30
          resources:
            requests: { cpu: '4', memory: 4Gi }
