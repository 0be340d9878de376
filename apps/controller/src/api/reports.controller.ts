import { Controller } from '@nestjs/common';
import { OpenApps } from './open-apps.js';

@Controller()
export class ReportsController {
  constructor(private readonly apps: OpenApps) {}
}
