-- Everyone in one department.
SELECT x.value AS x
FROM Person
JOIN memberOf ON memberOf.subject = Person.id
JOIN minerva_terms AS x ON x.id = Person.id
WHERE memberOf.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu'
);
