import { useId, useState, type ReactNode } from 'react';
import { useAction, useApp } from '../../api/index.js';
import { Button, Dialog, Field, Row, Stack, TextInput } from '../../components/index.js';
import { cronInWords } from './cron-words.js';

const PRESETS = {
  Hourly: '0 * * * *',
  Daily: '0 6 * * *',
  Weekdays: '0 6 * * 1-5',
  Weekly: '0 6 * * 1',
};

export function ScheduleDialog({ onClose }: { onClose: () => void }): ReactNode {
  const app = useApp();
  const zones = useId();
  const [cron, setCron] = useState(PRESETS.Daily);
  const [timeZone, setTimeZone] = useState(new Intl.DateTimeFormat().resolvedOptions().timeZone);
  const [targets, setTargets] = useState('');
  const [webhook, setWebhook] = useState('');
  const add = useAction('addSchedule', { refreshes: ['listSchedules'], onSuccess: onClose });
  const submit = (): void =>
    add.mutate({
      app,
      cron: cron.trim(),
      timeZone: timeZone.trim(),
      targets: targets.split(/[\s,]+/).filter(Boolean),
      webhook: webhook.trim() || undefined,
    });
  const actions = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={add.isPending}>
        Add schedule
      </Button>
    </>
  );
  return (
    <Dialog
      title="New schedule"
      onClose={onClose}
      onSubmit={submit}
      actions={actions}
      error={add.error}
    >
      <Stack gap={8}>
        <Field
          label="When"
          hint={cronInWords(cron) ?? 'Minute, hour, day, month and weekday, as in 0 6 * * 1-5'}
        >
          <TextInput
            required
            className="mono"
            value={cron}
            onChange={({ target }) => setCron(target.value)}
          />
        </Field>
        <Row gap={6}>
          {Object.entries(PRESETS).map(([name, preset]) => (
            <Button key={name} small aria-pressed={preset === cron} onClick={() => setCron(preset)}>
              {name}
            </Button>
          ))}
        </Row>
      </Stack>
      <Field label="Time zone">
        <TextInput
          required
          list={zones}
          value={timeZone}
          onChange={({ target }) => setTimeZone(target.value)}
        />
      </Field>
      <datalist id={zones}>
        {Intl.supportedValuesOf('timeZone').map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
      <Field label="Targets" hint="Relations or tasks, with spaces between them.">
        <TextInput
          placeholder="The whole app"
          value={targets}
          onChange={({ target }) => setTargets(target.value)}
        />
      </Field>
      <Field label="Webhook" hint="Optional. It gets a POST when a run fails.">
        <TextInput
          type="url"
          placeholder="https://"
          value={webhook}
          onChange={({ target }) => setWebhook(target.value)}
        />
      </Field>
    </Dialog>
  );
}
