export { StagerunError } from './errors.js';
