-- One university's students, with department and address.
SELECT x.value AS x, y.value AS y, z.value AS z
FROM Student
JOIN memberOf ON memberOf.subject = Student.id
JOIN Department ON Department.id = memberOf.object
JOIN subOrganizationOf ON subOrganizationOf.subject = Department.id
JOIN emailAddress ON emailAddress.subject = Student.id
JOIN minerva_terms AS x ON x.id = Student.id
JOIN minerva_terms AS y ON y.id = Department.id
JOIN minerva_terms AS z ON z.id = emailAddress.object
WHERE subOrganizationOf.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.University0.edu'
);
