import { writeFleetCsv } from '../../formats/inventory/write-csv.js';
import { serveTask } from '../../platform/subprocess/serve-task.js';
import { fleetFromPieces, type FleetPieces } from './pieces.js';

serveTask((pieces: FleetPieces) => writeFleetCsv(fleetFromPieces(pieces)));
