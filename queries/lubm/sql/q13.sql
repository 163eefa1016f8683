-- One university's alumni.
SELECT x.value AS x
FROM Person
JOIN hasAlumnus ON hasAlumnus.object = Person.id
JOIN minerva_terms AS x ON x.id = Person.id
WHERE hasAlumnus.subject = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.University0.edu'
);
