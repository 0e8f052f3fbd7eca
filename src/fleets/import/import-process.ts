import { serveTask } from '../../platform/subprocess/serve-task.js';
import { prepareImport } from './prepare-import.js';

serveTask(prepareImport);
