import { serveTask } from '../../platform/subprocess/serve-task.js';
import { readHere, type ReaderInput } from './readers.js';

serveTask<ReaderInput, object>(readHere);
