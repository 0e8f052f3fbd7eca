// Loaded into a service. It stops the solver's process just before that gets a plan whose comment
// names this service, once for each such plan, and prints the id of the process.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

const { fork } = childProcess;
const seen = new Set();

childProcess.fork = (...options) => {
  const child = fork(...options);
  const send = child.send.bind(child);
  child.send = (input, callback) => {
    const comment = input.request?.comment;
    if (comment?.startsWith(`Freeze in ${process.pid} `) && !seen.has(comment)) {
      seen.add(comment);
      process.kill(child.pid, 'SIGSTOP');
      console.log(`${comment}: ${child.pid}`);
    }
    return send(input, callback);
  };
  return child;
};
syncBuiltinESMExports();
