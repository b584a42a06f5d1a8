/** What `--verify` needs: load the backend's own OpenAPI document, and compare the model with it. */

export { DocumentError, loadDocument } from './document.js'
export { compareWithDocument, type Difference, type Verdict } from './routes.js'
