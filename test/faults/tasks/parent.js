import { runTask } from '../../../dist/platform/subprocess/run-task.js';

const megabytes = Number(process.argv[2]);
const options = {
  memoryMb: 32,
  timeoutSeconds: 50,
  onProgress: (pid) => console.log(`pid ${pid}`),
};
await runTask(new URL('./hog.js', import.meta.url), { megabytes }, options).catch((error) =>
  console.log(error.message),
);
