import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { Controller, Req } from '@nestjs/common';
import type { Request } from 'express';
import { clientConfig, hidePassword } from '#base/database';
import { UserError } from '#base/diagnostics';
import { Apps, Bundles, folderLink } from '#engine/catalog';
import { FleetConfig } from '#engine/fleet';
import type { Input, Output } from '#http/api';
import { checkBundle, isInputData, type Bundle } from '#store/project';
import { dropProvidedDatabase, provideDatabase } from '../fleet/app-databases.js';
import { Checked, Handles } from './handles.js';
import { found, HttpError } from './http-error.js';
import { showApp } from './show.js';

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MB`;

/**
 * Submitting, linking and removing apps. A client submits in three steps: it asks which files are
 * missing, uploads those, and then sends the list of all the files.
 */
@Controller()
export class SubmissionsController {
  constructor(
    private readonly config: FleetConfig,
    private readonly apps: Apps,
    private readonly bundles: Bundles,
  ) {}

  @Handles('listMissingBlobs')
  missing(@Checked() { bundle }: Input<'listMissingBlobs'>): Promise<Output<'listMissingBlobs'>> {
    return this.missingFrom(bundle);
  }

  @Handles('putBlob')
  async putBlob(
    @Checked() { digest }: Input<'putBlob'>,
    @Req() request: Request,
  ): Promise<Output<'putBlob'>> {
    const limit = Math.max(this.config.codeBytes, this.config.inputBytes);
    async function* limited(): AsyncGenerator<Buffer> {
      let size = 0;
      for await (const chunk of request.iterator({
        destroyOnReturn: false,
      }) as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > limit)
          throw new HttpError(413, `a file may have ${megabytes(limit)}`);
        yield chunk;
      }
    }
    await this.bundles.putBlob(digest, limited());
    return { ok: true };
  }

  @Handles('submitApp')
  async submit(
    @Checked() { app, bundle, databaseUrl }: Input<'submitApp'>,
  ): Promise<Output<'submitApp'>> {
    const missing = await this.missingFrom(bundle);
    const absent = bundle.files.find(({ digest }) => missing.includes(digest));
    if (absent)
      throw new UserError(
        `the contents of ${absent.path} have not been sent, or have another size`,
      );
    if (databaseUrl) clientConfig(databaseUrl);
    const provide = (): Promise<string> => provideDatabase(this.config.catalogUrl, app);
    return showApp(
      await this.apps.submit(app, await this.bundles.put(bundle), databaseUrl, provide),
    );
  }

  @Handles('linkApp')
  async link(
    @Checked() { app, folder, databaseUrl }: Input<'linkApp'>,
  ): Promise<Output<'linkApp'>> {
    if (!this.config.standalone) {
      throw new HttpError(409, "this controller's workers do not share its disk", 'submit the app');
    }
    if (!isAbsolute(folder) || !existsSync(join(folder, 'app.ddlog'))) {
      throw new UserError(`${folder} is not the full path of a folder with an app.ddlog`);
    }
    clientConfig(databaseUrl);
    return showApp(
      await this.apps.submit(app, folderLink(folder), databaseUrl, () =>
        Promise.resolve(databaseUrl),
      ),
    );
  }

  @Handles('getDatabase')
  async database(@Checked() { app }: Input<'getDatabase'>): Promise<Output<'getDatabase'>> {
    const hint = '`deepdive run` submits it';
    const { databaseUrl, providedUrl } = found(
      await this.apps.find(app),
      `app ${app} on the controller`,
      hint,
    );
    // Only a database that the controller made is revealed. A URL that a submitter gave holds their
    // own password.
    if (databaseUrl === providedUrl) return { url: databaseUrl };
    throw new HttpError(
      409,
      `${app} was submitted with a database of its own, ${hidePassword(databaseUrl)}`,
      'name it in db.url',
    );
  }

  @Handles('removeApp')
  async remove(@Checked() { app, dropDatabase }: Input<'removeApp'>): Promise<Output<'removeApp'>> {
    const outcome = await this.apps.remove(app, async ({ providedUrl }) => {
      if (!providedUrl) return;
      if (dropDatabase) return dropProvidedDatabase(this.config.catalogUrl, providedUrl);
      throw new HttpError(
        409,
        `the controller made a database for ${app}, which would be lost with its rows and labels`,
        'save what you need with `deepdive labels export` and `unload`, then add --drop-database',
      );
    });
    found(outcome !== 'absent', `app ${app}`);
    if (outcome === 'removed') return { ok: true };
    throw new HttpError(
      409,
      `${app} has a run that has not finished`,
      'pause its schedules, and wait for the run or cancel it',
    );
  }

  private async missingFrom(bundle: Bundle): Promise<string[]> {
    checkBundle(bundle);
    const limits = [
      [false, 'outside input/', this.config.codeBytes, 'DEEPDIVE_MAX_CODE_MB'],
      [true, 'in input/', this.config.inputBytes, 'DEEPDIVE_MAX_INPUT_MB'],
    ] as const;
    for (const [data, where, limit, variable] of limits) {
      const files = bundle.files.filter(({ path }) => isInputData(path) === data);
      const size = files.reduce((sum, { size }) => sum + size, 0);
      if (size <= limit) continue;
      const [largest] = files.sort((a, b) => b.size - a.size);
      const message = `the app has ${megabytes(size)} ${where}, and the limit is ${megabytes(limit)}`;
      throw new HttpError(
        413,
        message,
        `its largest file is ${largest.path}; the controller's ${variable} sets the limit`,
      );
    }
    const sizes = await this.bundles.sizes(bundle.files.map(({ digest }) => digest));
    const missing = bundle.files.filter(({ digest, size }) => sizes.get(digest) !== size);
    return [...new Set(missing.map(({ digest }) => digest))];
  }
}
