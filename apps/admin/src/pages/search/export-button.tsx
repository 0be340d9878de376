import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Given } from '#http/api';
import { download } from '../../api/index.js';
import { Button, Dialog, Segmented, Stack } from '../../components/index.js';

type Request = Given<'exportSearch'>;
type Format = NonNullable<Request['format']>;

const FORMATS = [
  { value: 'csv', label: 'CSV' },
  { value: 'tsv', label: 'TSV' },
  { value: 'json', label: 'JSON lines' },
] as const;

export function ExportButton({
  request,
  disabled,
}: {
  request: Request;
  disabled: boolean;
}): ReactNode {
  const [open, setOpen] = useState(false);
  const [format, setFormat] = useState<Format>('csv');
  const saving = useMutation({
    mutationFn: () =>
      download(
        'exportSearch',
        { ...request, format },
        `${request.relation}.${format === 'json' ? 'jsonl' : format}`,
      ),
    onSuccess: () => setOpen(false),
  });
  return (
    <>
      <Button icon={Download} disabled={disabled} onClick={() => setOpen(true)}>
        Export
      </Button>
      {open && (
        <Dialog
          title={`Export ${request.relation}`}
          onClose={() => setOpen(false)}
          onSubmit={() => saving.mutate()}
          error={saving.error}
          actions={
            <Button variant="primary" icon={Download} busy={saving.isPending} type="submit">
              Download
            </Button>
          }
        >
          <Stack gap={12}>
            <p>Every row that matches this search, with the text that it came from.</p>
            <div>
              <Segmented label="Format" value={format} onChange={setFormat} options={FORMATS} />
            </div>
          </Stack>
        </Dialog>
      )}
    </>
  );
}
