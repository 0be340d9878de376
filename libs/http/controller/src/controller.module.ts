import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { AppsController } from './api/apps.controller.js';
import { LabelsController } from './api/labels.controller.js';
import { LabelsCopier } from './api/labels-copier.js';
import { OpenApps } from './api/open-apps.js';
import { OperationsController } from './api/operations.controller.js';
import { PipelineController } from './api/pipeline.controller.js';
import { QualityController } from './api/quality.controller.js';
import { HttpErrorFilter } from './api/http-error.js';
import { ReportsController } from './api/reports.controller.js';
import { RunsController } from './api/runs.controller.js';
import { SchedulesController } from './api/schedules.controller.js';
import { SearchController } from './api/search.controller.js';
import { SessionsController } from './api/sessions.controller.js';
import { SubmissionsController } from './api/submissions.controller.js';
import { TokenGuard } from './api/token.guard.js';
import { DispatchModule } from '#engine/dispatch';
import { RunClaims } from './fleet/run-claims.js';
import { RunDriver } from './fleet/run-driver.js';
import { Scheduler } from './fleet/scheduler.js';
import { TerminalWatch } from './fleet/terminal-watch.js';
import { Webhooks } from './fleet/webhooks.js';

/** The controller as a server: submitted runs, schedules and the API. */
@Module({
  imports: [DispatchModule],
  controllers: [
    AppsController,
    LabelsController,
    OperationsController,
    PipelineController,
    QualityController,
    ReportsController,
    RunsController,
    SchedulesController,
    SearchController,
    SessionsController,
    SubmissionsController,
  ],
  providers: [
    LabelsCopier,
    OpenApps,
    RunClaims,
    RunDriver,
    Scheduler,
    TerminalWatch,
    Webhooks,
    { provide: APP_GUARD, useClass: TokenGuard },
    { provide: APP_FILTER, useClass: HttpErrorFilter },
  ],
})
export class ControllerModule {}
