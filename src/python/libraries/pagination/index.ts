/**
 * fastapi-pagination. Its pages are read from the installed source, because their fields differ between versions,
 * and else from stand-ins. Only its module of customisers is a table.
 */

import { peel } from '../../declare/annotations.js'
import type { Library } from '../../declare/library.js'
import { classAt } from '../../declare/values.js'
import { type Class, findMember, mro } from '../../interpret/classes.js'
import { type Term, force } from '../../interpret/terms.js'
import { is } from '../../interpret/values.js'
import { CUSTOMISERS, PARAMS, customizedPage } from './customisers.js'
import { CUSTOMIZATION, CUSTOMIZED, EDITED_PAGE } from './pages.js'
import { STAND_INS } from './stand-ins.js'

const isOfPagination = (cls: Class): boolean =>
  mro(cls).some(({ scope }) => scope.module.name.startsWith('fastapi_pagination'))

/** The class whose fields are the parameters of a route that answers with this type, if that is a page. */
export function pageParameters(response: Term): Term | undefined {
  const core = force(peel(response).core)
  const page = classAt(is(core, 'subscripted') ? core.origin : core)
  return page && isOfPagination(page) ? findMember(page, PARAMS)?.value : undefined
}

export const pagination: Library = {
  packages: [CUSTOMIZATION],
  standIns: STAND_INS,
  names: [CUSTOMIZED, ...Object.keys(CUSTOMISERS).map((name) => `${CUSTOMIZATION}.${name}`)],
  subscripts: { [CUSTOMIZED]: customizedPage },
  kind: (cls) => (cls.externals.has(CUSTOMIZED) ? EDITED_PAGE : undefined),
}
