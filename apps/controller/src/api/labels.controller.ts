import { Controller } from '@nestjs/common';
import { OpenApps } from './open-apps.js';

@Controller()
export class LabelsController {
  constructor(private readonly apps: OpenApps) {}
}
