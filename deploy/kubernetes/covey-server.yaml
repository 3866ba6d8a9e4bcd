# One site's server. Give each site a namespace, and make its secret first; see docs/deployment.md.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: covey-server
spec:
  # One process holds the database. A StatefulSet ends the old pod before it starts the new.
  replicas: 1
  serviceName: covey-server-status
  selector:
    matchLabels: {app.kubernetes.io/name: covey-server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: covey-server}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 7400
        runAsGroup: 7400
        fsGroup: 7400
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: covey:local
          command: [covey-server]
          args:
            - --db=/var/lib/covey/covey.db
            - --listen=0.0.0.0:7400
            - --tls=/tls
            - --metrics=0.0.0.0:7401
            - --insecure-metrics
            - --threads=2 # The default counts the node's cores, not the pod's share.
          ports:
            - {name: grpc, containerPort: 7400}
            - {name: status, containerPort: 7401}
          # A large site's database takes a while to open.
          startupProbe:
            httpGet: {path: /healthz, port: status}
            periodSeconds: 5
            failureThreshold: 120
          readinessProbe:
            httpGet: {path: /healthz, port: status}
            timeoutSeconds: 5
          # Not /healthz, which fails on a full disk: a restart would lose what waits in memory, and free nothing.
          livenessProbe:
            tcpSocket: {port: status}
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/covey}
            - {name: tls, mountPath: /tls, readOnly: true} # With no subPath, so that a renewal reaches the pod.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: covey-server-tls, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
# For robots and operators. TLS must pass through it untouched, since the server reads their certificates.
apiVersion: v1
kind: Service
metadata:
  name: covey-server
spec:
  type: LoadBalancer
  publishNotReadyAddresses: true # There is no other pod, and an operator must reach one that is unwell.
  selector: {app.kubernetes.io/name: covey-server}
  ports:
    - {name: grpc, port: 7400, targetPort: grpc}
---
# The metrics and the map have no TLS, so they stay inside the cluster.
apiVersion: v1
kind: Service
metadata:
  name: covey-server-status
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: covey-server}
  ports:
    - {name: status, port: 7401, targetPort: status}
