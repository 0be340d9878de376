import { NestFactory } from '@nestjs/core';
import { Option, type Command } from 'commander';
import { UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { CatalogModule, Tokens } from '#engine/catalog';
import { EMBEDDED_CATALOG, resolveCatalogUrl } from '#engine/fleet';
import { ROLES, type Role } from '#http/api';
import { findOwnController } from '#http/owner-access';
import { controllerUrl, isControllerEmbedded, parseId } from '../fleet/remote.js';
import { printTable } from '../output/table.js';

/**
 * The catalog to keep tokens in. It must be the controller's, which would reject a token from any
 * other.
 */
function chooseCatalog(): string {
  const { DEEPDIVE_CATALOG_URL, DEEPDIVE_CONTROLLER } = process.env;
  if (DEEPDIVE_CATALOG_URL) return DEEPDIVE_CATALOG_URL;
  if ((DEEPDIVE_CONTROLLER || findOwnController()) && !isControllerEmbedded()) {
    throw new UserError(`the tokens of ${controllerUrl()} are in its catalog, which is not named`, {
      hint: 'set DEEPDIVE_CATALOG_URL as the controller has it, or to `embedded` for `deepdive serve`',
    });
  }
  note('Using the embedded catalog, that of `deepdive serve`. DEEPDIVE_CATALOG_URL names another.');
  return EMBEDDED_CATALOG;
}

async function withTokens(work: (tokens: Tokens) => Promise<void>): Promise<void> {
  const catalog = CatalogModule.forRoot(await resolveCatalogUrl(chooseCatalog()), {
    durable: true,
  });
  const nest = await NestFactory.createApplicationContext(catalog, {
    logger: false,
    abortOnError: false,
  });
  await work(nest.get(Tokens)).finally(() => nest.close());
}

export function define(command: Command): void {
  command.description(
    "Looks after a controller's tokens, in the catalog that DEEPDIVE_CATALOG_URL names or else that of `deepdive serve`.",
  );
  command
    .command('create')
    .description('print a new token, which cannot be shown again')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .option('--name <name>', 'whose it is', '')
    .action(({ role, name }: { role: Role; name: string }) =>
      withTokens(async (tokens) => {
        const { id, token } = await tokens.create(role, name);
        console.log(token);
        note(`\`deepdive token revoke ${id}\` ends it.`);
      }),
    );
  command
    .command('list')
    .description('list the tokens, without their secrets')
    .action(() =>
      withTokens(async (tokens) =>
        printTable(
          ['token', 'role', 'name', 'created'],
          (await tokens.list()).map(({ id, role, name, createdAt }) => [
            id,
            role,
            name,
            createdAt.toISOString(),
          ]),
        ),
      ),
    );
  command
    .command('revoke')
    .description('end a token at once')
    .argument('<number>', 'from `token list`', parseId)
    .action((id: number) =>
      withTokens(async (tokens) => {
        if (!(await tokens.revoke(id))) throw new UserError(`there is no token ${id}`);
      }),
    );
}
