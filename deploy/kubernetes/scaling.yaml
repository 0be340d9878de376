# The controller queues only as many batches as the workers have slots, so the queue never looks
# long. The threshold is therefore 3 jobs a worker, below its 4 slots: while every slot is busy,
# the fleet keeps growing.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: deepdive-worker
spec:
  scaleTargetRef: { name: deepdive-worker }
  minReplicaCount: 1
  maxReplicaCount: 32
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(max by (state) (deepdive_queue_jobs{queue="tasks"}))
        threshold: '3'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: deepdive-inference-worker
spec:
  scaleTargetRef: { name: deepdive-inference-worker }
  minReplicaCount: 1
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(max by (state) (deepdive_queue_jobs{queue="inference"}))
        threshold: '1'
