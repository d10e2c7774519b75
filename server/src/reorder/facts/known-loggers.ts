// The printers and loggers among the known packages.
import type { ExposureName } from './exposures';
import { type KnownPackage, otherwise, type Rule, uses } from './rules';

export const PRINT_NAME =
  /^([FS]?[pP]rint|Append(?=f|ln|$)|Fatal|D?Panic|Error|Warn(ing)?|Notice|Info|Debug|Trace|Log|Msg)(f|ln)?$/;
/** The others only call a value's methods. Their signatures say so too, but only once the logger is downloaded. */
const NO_TYPED_LOGGING =
  /^(?!New|Set|KObj|SafePtr|Inline|\w*(Obj|Stringer|Array|Err|Hook|Out|Writer|Sync|Ctx|Context))/;

function logs(names: RegExp, ...exposures: ExposureName[]): Rule {
  return { names, exposures, pool: 'keeps' };
}

const WITH_VALUES = /^(Error|Warn|Info|Debug|Trace|Log|With(Values|Prefix|Suffix)?|\.Render\w+Hook)$/;

function withValues(path: RegExp, ...more: ExposureName[]): KnownPackage {
  return [
    path,
    logs(WITH_VALUES, 'loggedText', 'loggedJson', ...more),
    uses(PRINT_NAME, 'printed'),
    otherwise(NO_TYPED_LOGGING),
  ];
}

function withLevels(path: RegExp, ...more: ExposureName[]): KnownPackage {
  return [
    path,
    logs(
      /^((Error|Info)S(Depth)?|With(Fields?|Values)|LoggerWithValues|\.Data)$/,
      'loggedText',
      'loggedJson',
      ...more,
    ),
    logs(/^Format$/, 'loggedAsJson'),
    uses(/Fn$/, 'loggedText'),
    uses(PRINT_NAME, 'printed'),
    uses(/^(Exit|Fatal|Error|Warning|Info)(Context)?(Depth)?(f|ln)?$/, 'printed'),
    otherwise(NO_TYPED_LOGGING),
  ];
}

export const LOGGERS: readonly KnownPackage[] = [
  [/^(fmt|log)$/, uses(PRINT_NAME, 'printed')],
  [
    /^log\/slog$/,
    logs(/^((Error|Warn|Info|Debug)(Context)?|Log|Any(Value)?|With|Add)$/, 'slogText', 'slogJson'),
    { ...logs(/^Group(Value|Attrs)?$/, 'slogText', 'slogJson'), wrapsKept: true },
    { names: /^String$/, effect: 'text' },
  ],
  [
    /\/zap(\/|$)/,
    logs(
      /^((Fatal|D?Panic|Error|Warn|Info|Debug|Log)w|Any|With(Lazy)?|\.InitialFields)$/,
      'zapText',
      'zapJson',
    ),
    logs(/^(Reflect|(Add|Append)Reflected|\.Interface)$/, 'loggedText', 'loggedAsJson'),
    { names: /^(Object(s|Values)?|Array|Inline)$/, givesNothingBack: true },
    uses(PRINT_NAME, 'printed'),
    otherwise(NO_TYPED_LOGGING),
  ],
  [
    /\/zerolog(\/|$)/,
    logs(/^(Interface|Any|Fields|\.Error(StackMarshaler|MarshalFunc))$/, 'loggedText', 'loggedAsJson'),
    uses(/^Type$/, '%T'),
    uses(PRINT_NAME, 'printed'),
    otherwise(NO_TYPED_LOGGING),
  ],
  withLevels(/\/klog(\/|$)/, 'loggedFields'),
  withLevels(/\/(logrus|glog)(\/|$)/),
  withValues(/\/logr(\/|$)/, 'loggedFields'),
  withValues(/\/go-hclog(\/|$)/, 'loggedElements'),
  withValues(/\/go-kit\/(kit\/)?log(\/|$)/),
];
