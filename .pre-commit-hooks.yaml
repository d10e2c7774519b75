- id: gostruct-check
  name: gostruct check
  description: Fails where a Go struct could be smaller.
  entry: gostruct check --listed-only
  language: node
  types: [go]
  require_serial: true
- id: gostruct-fix
  name: gostruct fix
  description: Reorders the fields of Go structs where that is safe.
  entry: gostruct fix --listed-only
  language: node
  types: [go]
  # Two runs at once could both edit a file that has literals of their structs.
  require_serial: true
