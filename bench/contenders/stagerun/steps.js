function priority({ age, ward, cost, note }) {
  if (age >= 80 || (ward === 'A' && cost > 4000)) return 'high';
  return note.startsWith('follow up') ? 'medium' : 'low';
}

export const addPriority = (visits) => visits.assign({ priority: Array.from(visits, priority) });
