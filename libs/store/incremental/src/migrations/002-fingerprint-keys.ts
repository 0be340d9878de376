/**
 * Version 1 keyed the parts of a fingerprint by the words that `deepdive plan` shows, and a file by
 * its bare path. This gives them stable keys and keeps their digests, so that no task becomes stale.
 * Fingerprints are stored for tasks and for UDF caches, and for both again in each aside.
 */
export const FINGERPRINT_KEYS = `
  CREATE FUNCTION dd_state.rekey(fingerprint jsonb) RETURNS jsonb LANGUAGE sql STRICT AS $$
    SELECT coalesce(jsonb_object_agg(
      CASE
        WHEN key IN ('its columns', 'its declaration', 'its rule', 'its rules', 'its settings',
                     'the variables', 'the holdout', 'the model') THEN substr(key, 5)
        WHEN key IN ('@skip_bad_rows', '--refresh') THEN ltrim(key, '@-')
        -- In any other task, this is the name of a file.
        WHEN key = 'sampler_args' AND fingerprint ? 'the model' THEN key
        WHEN key LIKE 'the rows of %' THEN 'rows:' || substr(key, 13)
        WHEN key LIKE 'the output of %' THEN 'output:' || substr(key, 15)
        ELSE 'file:' || key
      END, value), '{}')
    FROM jsonb_each(fingerprint)
  $$;

  UPDATE dd_state.tasks SET fingerprint = dd_state.rekey(fingerprint);

  UPDATE dd_state.asides SET tasks = (
    SELECT coalesce(jsonb_agg(jsonb_set(task, '{fingerprint}', dd_state.rekey(task->'fingerprint'))), '[]')
    FROM jsonb_array_elements(tasks) AS task);

  DO $$
  DECLARE caches regclass;
  BEGIN
    FOR caches IN
      SELECT to_regclass(schema || '.memories')
      FROM (SELECT 'dd_work' UNION ALL SELECT 'dd_aside_' || id FROM dd_state.asides) AS schemas (schema)
    LOOP
      -- A user may have dropped an aside's schema by hand.
      CONTINUE WHEN caches IS NULL;
      EXECUTE format('UPDATE %s SET fingerprint = dd_state.rekey(fingerprint)', caches);
    END LOOP;
  END
  $$;

  DROP FUNCTION dd_state.rekey;
`;
