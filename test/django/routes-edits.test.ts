import { expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles } from '../support/read.js'
import { SOURCES } from './routes-support.js'

function session(texts, app) {
  const reader = createPythonReader(memoryFiles(texts), { ...PYTHON_OPTIONS, app })
  return { reader, read: () => link([reader.read([...texts.keys()], ROUTE_FINDERS)]) }
}

const EDITS = [
  ['config/settings/base.py', '"api/"', '"rest/"'],
  ['config/settings/__init__.py', 'default=2', 'default=None'],
  ['config/settings/base.py', '"config.urls"', '"fleet.urls"'],
  ['fleet/urls.py', 'register("yards"', 'register("docks"'],
  ['fleet/urls.py', 'lookup="boat"', 'lookup="hull"'],
  ['fleet/urls.py', 'brest|cork', 'brest|bergen'],
  ['fleet/views.py', '{"sold": True,', '{"gone": 1,'],
  ['fleet/views.py', '"list": serializers.BoatRowSerializer', '"list": serializers.BoatSerializer'],
  ['fleet/views.py', '"rig": ["exact"]', '"rig": ["in"]'],
  ['fleet/views.py', '"rows": data', '"items": data'],
  ['fleet/serializers.py', 'amount =', 'sum ='],
  ['fleet/models.py', 'code = models.UUIDField', 'key = models.CharField'],
  ['fleet/views.py', 'class Slices(', 'class Slices(:'],
]

test.each([[undefined], [['config.settings']]])(
  'after each edit and its undoing, the result is that of a cold read (app: %s)',
  (app) => {
    const texts = new Map(Object.entries(SOURCES).map(([name, text]) => [`/project/${name}`, text]))
    const warm = session(texts, app)
    const first = warm.read()
    for (const [name, from, to] of EDITS) {
      const file = `/project/${name}`
      const original = texts.get(file)
      texts.set(file, original.replace(from, to))
      warm.reader.invalidate(file)
      const after = warm.read()
      expect(after, to).toEqual(session(new Map(texts), app).read())
      expect(after, to).not.toEqual(first)
      texts.set(file, original)
      warm.reader.invalidate(file)
      expect(warm.read(), from).toEqual(first)
    }
  },
)
