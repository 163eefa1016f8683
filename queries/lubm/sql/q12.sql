-- The chairs of one university's departments.
SELECT x.value AS x, y.value AS y
FROM Chair
JOIN worksFor ON worksFor.subject = Chair.id
JOIN Department ON Department.id = worksFor.object
JOIN subOrganizationOf ON subOrganizationOf.subject = Department.id
JOIN minerva_terms AS x ON x.id = Chair.id
JOIN minerva_terms AS y ON y.id = Department.id
WHERE subOrganizationOf.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.University0.edu'
);
