import { readdirSync, readFileSync } from 'node:fs';
import { ScaledObject } from '@kubernetes-models/keda/keda.sh/v1alpha1';
import { Deployment } from 'kubernetes-models/apps/v1';
import { Service } from 'kubernetes-models/v1';
import { parse, parseAllDocuments } from 'yaml';
import { packageFile } from '#base/installation';
import { ROUTES } from '#http/api';
import { COMMANDS } from '../apps/cli/src/commands/index.js';

const read = (path) => readFileSync(packageFile(`deploy/${path}`), 'utf8');
const { resources } = parse(read('kubernetes/kustomization.yaml'));
const objects = resources.flatMap((file) =>
  parseAllDocuments(read(`kubernetes/${file}`)).map((one) => one.toJS()),
);

test("the Kubernetes manifests are all listed, and fit Kubernetes' and KEDA's schemas", () => {
  expect([...resources, 'kustomization.yaml'].sort()).toEqual(
    readdirSync(packageFile('deploy/kubernetes')),
  );
  for (const object of objects)
    new { Deployment, ScaledObject, Service }[object.kind](object).validate();
});

test('the manifests and the Compose file name only commands and probes that exist', () => {
  const containers = objects.flatMap(({ spec }) => spec.template?.spec.containers ?? []);
  const services = Object.values(parse(read('compose.yaml'), { merge: true }).services);
  const commands = [...containers, ...services].filter(({ image }) => image === 'deepdive');
  expect(commands).toHaveLength(6);
  for (const { args, command } of commands) expect(COMMANDS).toHaveProperty(args ?? command);
  const open = Object.values(ROUTES).flatMap(({ role, path }) => (role ? [] : path));
  const { livenessProbe, readinessProbe } = containers.find(({ name }) => name === 'controller');
  expect([livenessProbe.httpGet.path, readinessProbe.httpGet.path]).toEqual(open);
});
